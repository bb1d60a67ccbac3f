from field.api import defects, devices, requests, sync

routes = [*devices.routes, *sync.routes, *requests.routes, *defects.routes]
