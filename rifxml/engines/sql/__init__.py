"""Run a plan of stratified rules as SQL."""
