package trigs.train;

/** Which steps take a whole picture and which only what moves in it. The two kinds are spread evenly through a run. */
record StepKinds(double focusShare) {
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
