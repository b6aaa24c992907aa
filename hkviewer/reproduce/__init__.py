"""The figures and numbers of Cahill and Gottwald's paper, worked out again."""
