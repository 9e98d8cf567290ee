package trigs.calibrate;

import java.util.Optional;
import trigs.api.Internal;
import trigs.board.Board;

/**
 * What the user has besides the videos.
 *
 * @param boardUnits whether a board that is waved sets the units, in place of the settings' distance
 */
@Internal
public record CalibrationAids(Optional<Board> board, boolean boardUnits) {
    public static final CalibrationAids NONE = new CalibrationAids(Optional.empty(), false);
}
