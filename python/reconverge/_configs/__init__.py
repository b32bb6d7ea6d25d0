"""Router configurations, read into the document from which the core builds a network.

`layouts` finds the devices, `reading` fills a `model.Device` from each one's lines, `wiring` joins
them, and `sessions`, `routing` and `policies` translate what they say for `document`.
"""
