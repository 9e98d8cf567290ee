package trigs.camera;

/**
 * One camera's sequence of pictures. A photo, or one picture of a moving camera, is a feed of one frame.
 *
 * @param heldOut whether the pictures are for scoring only
 * @param frames the feed's own count, which differs from the rig's if the camera has another rate or drops frames
 * @param start the time of frame 0 in the clip, in seconds, with the sync offset applied
 */
public record Feed(String name, Camera camera, boolean heldOut, int frames, double start) {}
