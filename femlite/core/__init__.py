"""The method, on numpy and scipy alone. Read the files in the order of their names."""
