"""Results in three dimensions: for pyvista and scikit-fem, and as pictures of the stroke."""
