"""Many trips at once: choice sets, matrices and reach, from and to tables."""
