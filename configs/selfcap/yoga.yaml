# SelfCap yoga. The paper also reports --frames 600 and --frames 900.
data: selfcap/yoga-release
published_at: https://huggingface.co/datasets/zju3dv/SelfCap-Dataset
calibration: selfcap  # optimized/ lies in yoga-calib, beside yoga-release.
start_frame: 0  # Our choice: no first frame is published.
frames: 1200
downscale: 2  # Our choice, as in FreeTimeGS: TRiGS does not publish its picture size.
test_cameras: ["0007"]  # Our choice: no held-out camera is published.
# SelfCap's files hold COLMAP's intrinsics, and its protocol undistorts as COLMAP does.
pixel_centre: colmap
undistort: crop
# The shipped clouds have seen the held-out camera. For a strict score, add:
# points: none

# The paper's size. --preset paper adds its recipe.
train:
  iterations: 30000
  gaussians: 500000
  sh_degree: 3
