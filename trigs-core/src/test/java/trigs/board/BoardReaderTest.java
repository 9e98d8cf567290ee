package trigs.board;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.board.Board.Corner;
import trigs.camera.Camera;
import trigs.camera.Pose;
import trigs.features.LensCamera;
import trigs.image.Picture;
import trigs.math.Mat3;
import trigs.math.Vec3;
import trigs.testing.PrintedBoard;

/** Every board here is the page that {@link BoardSheet} prints, so its true size is tested too. */
class BoardReaderTest {
    private static final LensCamera CAMERA = new LensCamera(
            new Camera(320, 240, 300, 300, 160, 120, new Pose(Mat3.IDENTITY, Vec3.ZERO)), -0.1, 0, false);
    private static final Pose WHOLE = pose(0.2, -0.3, 0.3, 0, 0.42);

    private static Pose pose(double tilt, double pan, double roll, double x, double z) {
        return new Pose(
                Mat3.ofRotationVector(new Vec3(tilt, pan, 0)).times(Mat3.ofRotationVector(new Vec3(0, 0, roll))),
                new Vec3(x, 0, z));
    }

    private static List<Grid> seen(Board board, Pose pose, boolean inverted) {
        Picture picture = new PrintedBoard(new BoardSheet(board).pdf()).over(new Picture(320, 240), CAMERA, pose);
        for (int i = 0; inverted && i < picture.rgb().length; i++) {
            picture.rgb()[i] = (byte) ~picture.rgb()[i];
        }
        return new GridDetector(board.kind()).detect(picture);
    }

    private static double worstError(Board board, List<Corner> corners, Pose pose, int quarters) {
        return corners.stream()
                .mapToDouble(c -> CAMERA.error(pose.toCamera(board.point(c, quarters)), c.x(), c.y()))
                .max()
                .orElseThrow();
    }

    /** The boards have an odd and an even number of rows, and the inverted ones start with either colour. */
    @ParameterizedTest
    @CsvSource({
        "charuco:5x7:35mm, false",
        "charuco:7x6:30mm, true",
        "chessboard:7x4:30mm, false",
        "chessboard:7x4:30mm, true"
    })
    void cornersKeepTheirNumbersHoweverTheBoardIsTurned(String spec, boolean inverted) {
        Board board = BoardSpec.parse(spec);
        List<Grid> first = seen(board, WHOLE, inverted);
        BoardReader reader = new BoardReader(board, first);
        // The numbering may start at either end, but must then stay there.
        int end = List.of(0, 2).stream()
                .min(Comparator.comparingDouble(quarters -> worstError(board, reader.read(first), WHOLE, quarters)))
                .orElseThrow();

        for (double roll : new double[] {1.4, 3, 4.4}) {
            Pose pose = pose(-0.4, 0.3, roll, 0.02, 0.46);
            List<Corner> corners = reader.read(seen(board, pose, inverted));

            assertThat(corners).hasSize(board.columns() * board.rows());
            assertThat(worstError(board, corners, pose, end)).isLessThan(0.2);
        }
    }

    @Test
    void aCharucoBoardIsNumberedFromAPartAndFromBehindButAChessboardIsNot() {
        Board board = BoardSheet.USUAL;
        List<Grid> first = seen(board, WHOLE, false);
        BoardReader reader = new BoardReader(board, first);
        int end = worstError(board, reader.read(first), WHOLE, 0) < 1 ? 0 : 2;
        Pose cut = pose(0.1, 0.2, 1.5, 0.2, 0.4);
        Pose behind = pose(0, 2.8, 0.2, 0, 0.45);

        List<Corner> part = reader.read(seen(board, cut, false));

        assertThat(part).hasSizeBetween(8, 16);
        assertThat(worstError(board, part, cut, end)).isLessThan(0.2);
        assertThat(worstError(board, reader.read(seen(board, behind, false)), behind, end))
                .isLessThan(0.2);
        Board plain = BoardSpec.parse("chessboard:4x6:35mm");
        assertThat(new BoardReader(plain, List.of()).read(seen(plain, cut, false)))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "charuco:5x7:35mm, charuco:6x8:35mm",
        "charuco:5x7:35mm, charuco:4x6:35mm",
        "chessboard:4x6:35mm, charuco:5x7:35mm",
        "chessboard:4x6:35mm, chessboard:5x7:35mm"
    })
    void anotherBoardIsNamedAndNotRead(String printed, String asked) {
        List<Grid> grids = seen(BoardSpec.parse(printed), WHOLE, false);
        BoardReader reader = new BoardReader(BoardSpec.parse(asked), grids);

        assertThat(reader.read(grids)).isEmpty();
        assertThat(reader.seenAs(grids.get(0)).spec()).isEqualTo(printed);
    }

    @Test
    void aPartOfABoardWithOtherMarkersIsNotRead() {
        BoardReader reader = new BoardReader(BoardSheet.USUAL, seen(BoardSheet.USUAL, WHOLE, false));
        List<Grid> other = seen(BoardSpec.parse("charuco:4x6:35mm"), WHOLE, false);

        assertThat(other).isNotEmpty();
        assertThat(reader.read(other)).isEmpty();
    }
}
