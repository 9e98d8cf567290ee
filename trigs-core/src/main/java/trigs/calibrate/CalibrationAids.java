package trigs.calibrate;

import java.nio.file.Path;
import java.util.Optional;
import trigs.api.Internal;
import trigs.board.Board;

/**
 * What the user has besides the videos.
 *
 * @param boardUnits whether a board that is waved sets the units, in place of the settings' distance
 * @param lenses a calibration's path, or a focal length or a field of view with its unit
 * @param walk a video that was filmed while walking round the room
 */
@Internal
public record CalibrationAids(Optional<Board> board, boolean boardUnits, Optional<String> lenses, Optional<Path> walk) {
    public static final CalibrationAids NONE =
            new CalibrationAids(Optional.empty(), false, Optional.empty(), Optional.empty());
}
