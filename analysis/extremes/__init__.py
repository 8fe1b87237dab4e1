"""Return levels.

The files here are the engine that every model uses. `model` says what a model is, and `catalogue`
names them. `levels` runs one, by way of `summary`, `solver` and `bootstrap`. `years`, `maxima` and
`storms` pick the data. The folders hold the models, by their origin, and the `checks` on a result.
"""
