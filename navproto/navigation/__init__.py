"""Going along for the ride: following the car, speaking the turns, and keeping other ways open."""
