package trigs.checkpoint;

import java.nio.file.Path;
import trigs.io.InputException;

/** A checkpoint whose bytes have changed since it was written. */
final class DamagedFileException extends InputException {
    private static final long serialVersionUID = 1L;

    private final String damage;

    DamagedFileException(Path file, String damage) {
        super(
                file,
                "the checkpoint is damaged: " + damage
                        + ". Use an earlier one or another copy; 'trigs train --resume' redoes the lost steps of a run.");
        this.damage = damage;
    }

    String damage() {
        return damage;
    }
}
