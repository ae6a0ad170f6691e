"""Write results and edge lists."""
