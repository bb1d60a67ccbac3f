from gateway.routes import Routes

routes = Routes()
