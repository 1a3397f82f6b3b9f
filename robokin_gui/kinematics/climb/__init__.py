"""A five-joint inchworm on pipes, after Choi, Lee, Kim and Kim (KAERI): grips, steps, climbs and master control."""
