package trigs.train;

/** Which steps take a whole picture and which only what moves in it. The two kinds are spread evenly through a run. */
record StepKinds(double focusShare, double matteShare) {
    /** Whether the step is one of those focused ones that fit a {@link trigs.init.Matte}. They are spread evenly too. */
    boolean isMatte(int step) {
        return !isWhole(step) && Math.ceil((turn(step) + 1) * matteShare) > Math.ceil(turn(step) * matteShare);
    }

    /** How many of the steps before this one are whole. The first step is. */
    int wholeBefore(int step) {
        return (int) Math.ceil(step * (1 - focusShare));
    }

    /** How many steps of the same kind come before this one. */
    int turn(int step) {
        return isWhole(step) ? wholeBefore(step) : step - wholeBefore(step);
    }

    boolean isWhole(int step) {
        return wholeBefore(step + 1) > wholeBefore(step);
    }
}
