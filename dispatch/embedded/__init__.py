"""The data folder and the processes that run on it. Nothing here imports Django."""
