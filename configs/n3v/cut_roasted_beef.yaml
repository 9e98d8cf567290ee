# Neural 3D Video cut_roasted_beef, by the usual protocol: half size, the first 300 frames, cam00 held out.
data: n3v/cut_roasted_beef
published_at: https://github.com/facebookresearch/Neural_3D_Video/releases/tag/v1.0
calibration: n3v
frames: 300
downscale: 2
test_cameras: [cam00]

# The paper's size. --preset paper adds its recipe.
train:
  iterations: 30000
  gaussians: 500000
  sh_degree: 3
