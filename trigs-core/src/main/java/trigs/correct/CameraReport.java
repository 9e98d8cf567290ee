package trigs.correct;

import java.util.List;

/**
 * How far one training camera was corrected.
 *
 * @param moved in the capture's units
 * @param focalPercent above zero for a longer focal length than the calibration's
 * @param principalPixels how far the principal point moved, in the training pictures
 * @param lateFrames how long after their stated times its pictures were taken
 * @param exposurePercent the most that its gain departed from its mean
 * @param weight of its pictures in the loss, from 0 to 1
 * @param findings what sets it far apart from the other cameras, each as words that follow its name
 */
public record CameraReport(
        String name,
        double turnedDegrees,
        double moved,
        double focalPercent,
        double principalPixels,
        double lateFrames,
        double exposurePercent,
        double weight,
        List<String> findings) {
    public CameraReport {
        findings = List.copyOf(findings);
    }

    public boolean suspect() {
        return !findings.isEmpty();
    }

    /** Such as "0007 was turned by 3.0 degrees". Only a suspect camera has one. */
    public String sentence() {
        return name + " " + String.join(", and ", findings);
    }
}
