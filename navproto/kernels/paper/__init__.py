"""The paper's three algorithms: Pohl's search, Lawler's k shortest paths, and TMPS."""
