"""Models, estimators and their exact properties."""
