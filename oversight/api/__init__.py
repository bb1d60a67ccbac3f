from oversight.api import bundles, journal, playback

routes = [*journal.routes, *playback.routes, *bundles.routes]
