# SelfCap bike2. The paper also reports --frames 600 and --frames 900.
data: selfcap/bike-release
published_at: https://huggingface.co/datasets/zju3dv/SelfCap-Dataset
calibration: selfcap
start_frame: 30020  # FreeTimeGS's first frame. Our choice: TRiGS does not publish its own.
frames: 1200
downscale: 1  # Our choice, as in FreeTimeGS: TRiGS does not publish its picture size.
test_cameras: ["0009"]  # Our choice, as in FreeTimeGS: TRiGS does not name its held-out camera.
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
