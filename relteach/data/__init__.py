"""Life data: the container, argument checks and the bundled data sets."""
