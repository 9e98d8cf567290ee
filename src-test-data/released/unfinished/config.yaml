# The resolved settings of this trigs run.
name: "capture"
data: "/tmp/released/capture"
frames: 4
fps: 30.0
test_cameras:
- "2"
train:
  iterations: 60
  gaussians: 150
  motion: "trigs"
  seed: 0
  sh_degree: 3
  near_plane: "auto"
  ssim_weight: 0.2
  opacity_weight: 0.01
  motion_weight: 0.0001
  rigid_weight: 1
  neighbours: 3
  colour_affinity: 50
  gauge_fix: true
  relocation: true
  camera_colour: true
