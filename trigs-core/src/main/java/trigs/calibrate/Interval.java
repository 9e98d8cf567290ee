package trigs.calibrate;

/** A stretch of time in seconds. */
record Interval(double start, double end) {
    /** Negative for an empty interval. */
    double length() {
        return end - start;
    }

    /** The time that lies a share of the way through. */
    double at(double share) {
        return start + share * length();
    }

    Interval shifted(double seconds) {
        return new Interval(start + seconds, end + seconds);
    }

    Interval within(Interval other) {
        return new Interval(Math.max(start, other.start), Math.min(end, other.end));
    }
}
