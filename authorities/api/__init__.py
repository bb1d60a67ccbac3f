from authorities.api import authorities, emergencies, hazards, permits

routes = [*authorities.routes, *permits.routes, *hazards.routes, *emergencies.routes]
