package trigs.calibrate.outline;

import trigs.api.Internal;

/** Why the outlines do not place a camera. */
@Internal
public enum Doubt {
    /** Too little moves in its picture. */
    NO_MOTION,
    /** No place explains what moves in it much better than it explains the same video played backwards. */
    NO_AGREEMENT,
    /** Two places explain it nearly equally well. */
    TWO_PLACES
}
