package trigs.board;

import trigs.api.Internal;

/** Squares that one picture shows, before {@link BoardReader} has said which of the board's they are. */
@Internal
public final class Grid {
    private final Lattice lattice;
    private final Markers markers;
    private final boolean evenIsLight;

    Grid(Lattice lattice, Markers markers, boolean evenIsLight) {
        this.lattice = lattice;
        this.markers = markers;
        this.evenIsLight = evenIsLight;
    }

    /** Numbered as the squares are seen from the front. */
    Lattice lattice() {
        return lattice;
    }

    Markers markers() {
        return markers;
    }

    boolean isMarked() {
        return !markers.patches().isEmpty();
    }

    /** Whether the first square is light, once the lattice is turned by a number of quarters. */
    boolean startsLight(int quarters) {
        // A quarter turn swaps the colours on a corner's diagonals.
        return evenIsLight == (lattice.first(quarters).isEven() == (quarters % 2 == 0));
    }
}
