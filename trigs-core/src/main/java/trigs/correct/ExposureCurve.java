package trigs.correct;

import trigs.math.Vec3;

/**
 * A camera's log gain in each channel over its own frames, linear between evenly spaced knots.
 *
 * @param knots [knot][channel], from the first frame to the last
 */
record ExposureCurve(int frames, double[] knots) {
    /** A curve of zeros with knots at most {@code spacing} frames apart. */
    static ExposureCurve flat(int frames, double spacing) {
        return new ExposureCurve(frames, new double[3 * (1 + (int) Math.ceil((frames - 1) / spacing))]);
    }

    int count() {
        return knots.length / 3;
    }

    int frameOf(int knot) {
        return (int) Math.round((double) knot * (frames - 1) / Math.max(1, count() - 1));
    }

    /** A frame's place among the knots, from 0 to the last knot's number. */
    double place(double frame) {
        return Math.max(0, Math.min(1, frame / Math.max(1, frames - 1))) * (count() - 1);
    }

    double at(double frame, int channel) {
        double place = place(frame);
        int before = (int) place;
        int after = Math.min(count() - 1, before + 1);
        double share = place - before;
        return (1 - share) * knots[3 * before + channel] + share * knots[3 * after + channel];
    }

    Vec3 at(double frame) {
        return new Vec3(at(frame, 0), at(frame, 1), at(frame, 2));
    }

    /** Takes out each channel's mean over time, which is part of the camera's constant gain. */
    void centre() {
        for (int channel = 0; channel < 3; channel++) {
            double mean = 0;
            for (int at = channel; at < knots.length; at += 3) {
                mean += knots[at] / count();
            }
            for (int at = channel; at < knots.length; at += 3) {
                knots[at] -= mean;
            }
        }
    }
}
