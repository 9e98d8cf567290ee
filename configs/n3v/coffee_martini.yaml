# Neural 3D Video coffee_martini, by the usual protocol: half size, the first 300 frames, cam00 held out.
data: n3v/coffee_martini
published_at: https://github.com/facebookresearch/Neural_3D_Video/releases/tag/v1.0
calibration: n3v
frames: 300
downscale: 2
test_cameras: [cam00]
exclude_cameras: [cam13]  # Our choice: it is out of sync.

# The paper's size. --preset paper adds its recipe.
train:
  iterations: 30000
  gaussians: 500000
  sh_degree: 3
