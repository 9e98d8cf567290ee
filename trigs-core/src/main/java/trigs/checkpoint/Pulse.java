package trigs.checkpoint;

/** An opacity over time in the form of Eq. 1: a peak, a central time and a temporal scale, both in seconds. */
record Pulse(double peak, double centre, double duration) {
    double at(double time) {
        double phase = (time - centre) / duration;
        return peak * Math.exp(-0.5 * phase * phase);
    }

    /** The product of two Gaussians is a Gaussian. */
    Pulse times(Pulse other) {
        double own = 1 / (duration * duration);
        double others = 1 / (other.duration * other.duration);
        double middle = (centre * own + other.centre * others) / (own + others);
        return new Pulse(at(middle) * other.at(middle), middle, 1 / Math.sqrt(own + others));
    }

    Pulse withPeak(double other) {
        return new Pulse(other, centre, duration);
    }
}
