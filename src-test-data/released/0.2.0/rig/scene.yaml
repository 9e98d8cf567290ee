# The capture of a trigs run, with the rig that training arrived at.
name: "capture"
data: "/tmp/trigs-0.2.0/capture"
frames: 8
fps: 30.0
test_cameras:
- "2"
frame_times: "stamps"
poses: "world_to_camera"
calibrated_size: "pictures"
corrected_rig: "/tmp/trigs-0.2.0/rig/corrected-rig.json"
reader_version: 2
