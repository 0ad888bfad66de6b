"""The training page: choosing a lesson, playing it, and the debrief."""
