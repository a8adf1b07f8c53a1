"""The theory of the three papers, one module an author: `from femlite.papers import raviart`."""
