"""Learning travel times and drivers' habits from traces, and scoring what was learned."""
