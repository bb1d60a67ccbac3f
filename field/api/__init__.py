from field.api import devices, sync

routes = [*devices.routes, *sync.routes]
