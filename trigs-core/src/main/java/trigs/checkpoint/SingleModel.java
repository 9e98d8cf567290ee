package trigs.checkpoint;

import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import trigs.model.Gaussians;

/** A scene that was trained in one piece. */
record SingleModel(Model overview) implements TrainedScene {
    @Override
    public List<Fade> fades() {
        return List.of();
    }

    @Override
    public Model segment(int index) {
        Objects.checkIndex(index, 1);
        return overview;
    }

    @Override
    public double offset(int segment) {
        return 0;
    }

    @Override
    public Gaussians inTakesTime(int index) {
        return segment(index).gaussians();
    }

    @Override
    public List<Take.Weight> weightsAt(double time) {
        return List.of(new Take.Weight(0, 1));
    }

    @Override
    public void requireBetween(double from, double to) {}

    @Override
    public BitSet commonToAll() {
        BitSet all = new BitSet();
        all.set(0, overview.gaussians().count());
        return all;
    }

    @Override
    public BitSet commonRowsOf(Gaussians segment, BitSet common) {
        return common;
    }

    @Override
    public double sharedTrainingSeconds() {
        return 0;
    }

    @Override
    public Model joined() {
        return overview;
    }
}
