"""The paper's equations, and the runs made of them. Not public."""
