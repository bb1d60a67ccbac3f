from authorities.api import authorities, hazards, permits

routes = [*authorities.routes, *permits.routes, *hazards.routes]
