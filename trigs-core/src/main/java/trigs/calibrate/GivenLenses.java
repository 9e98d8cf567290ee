package trigs.calibrate;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import trigs.calibrate.Lenses.Guess;
import trigs.capture.CameraFootage;
import trigs.capture.LensFiles;
import trigs.io.InputException;
import trigs.io.Reporter;

/** Reads what {@code --lenses} is given: a calibration, or one number for all cameras. */
final class GivenLenses {
    private static final Pattern NUMBER = Pattern.compile("(?i)(\\d*\\.?\\d+) ?(mm|px|deg)");

    /** The diagonal of a frame of 35 mm film, by which phones state their focal lengths. */
    private static final double FILM_DIAGONAL = Math.hypot(36, 24);

    /** The focal lengths that are believed, as shares of the longer side: from 136 degrees across to 3. */
    private static final double MIN_FOCAL = 0.2;

    private static final double MAX_FOCAL = 20;

    /** Shares of the longer side. A lens that k1 and k2 miss by the first gets a note, and by the second is refitted. */
    private static final double NOTED_MISFIT = 0.0004;

    private static final double ROUGH_MISFIT = 0.004;

    private GivenLenses() {}

    /** Checks the input at once. The result gives a camera its lens, if the input has one for it. */
    static UnaryOperator<RigCamera> read(String given, Path scene, List<CameraFootage> footage, Reporter reporter) {
        Matcher number = NUMBER.matcher(given.strip());
        if (number.matches()) {
            footage.forEach(camera -> focal(number, camera));
            // One number tells nothing of distortion, and a video is often cropped, so the pictures may correct it.
            return camera -> camera.withLens(new KnownLens(
                    new Guess(focal(number, camera.footage()), 0, 0, false).on(camera.unplaced()), true));
        }
        if (!Files.exists(Path.of(given))) {
            throw new InputException("--lenses " + given + " is neither a file nor a number with its unit. Name a"
                    + " calibration, or give 26mm (as on 35 mm film), 1400px, or 70deg (across the longer side).");
        }
        Map<String, LensFiles.Lens> lenses = LensFiles.read(Path.of(given), scene, footage, reporter);
        return camera -> {
            LensFiles.Lens lens = lenses.get(camera.name());
            if (lens == null) {
                reporter.warn(given + ": has no lens for " + camera.name() + ", whose lens is therefore estimated.");
                return camera;
            }
            double misfit = lens.misfit() / Lenses.side(lens.camera());
            boolean rough = !(misfit < ROUGH_MISFIT);
            if (rough || misfit > NOTED_MISFIT) {
                reporter.note(String.format(
                        Locale.ROOT,
                        "%s: its given distortion is reduced to k1 and k2, which changes it by %.1f pixels.%s",
                        camera.name(),
                        lens.misfit(),
                        rough ? " The lens is therefore only a first guess." : ""));
            }
            KnownLens carried = KnownLens.carried(lens.camera(), "given lens is for", camera, reporter);
            return camera.withLens(new KnownLens(carried.camera(), rough || carried.rough()));
        };
    }

    /** As a share of the longer side. */
    private static double focal(Matcher number, CameraFootage camera) {
        double value = Double.parseDouble(number.group(1));
        double side = Math.max(camera.width(), camera.height());
        double focal = switch (number.group(2).toLowerCase(Locale.ROOT)) {
            case "mm" -> value / FILM_DIAGONAL * Math.hypot(camera.width(), camera.height()) / side;
            case "px" -> value / side;
            default -> value < 180 ? 0.5 / StrictMath.tan(Math.toRadians(value) / 2) : 0;
        };
        if (!(focal >= MIN_FOCAL && focal <= MAX_FOCAL)) {
            throw new InputException("--lenses " + number.group() + " would give " + camera.name() + " a field of view"
                    + " outside 3 to 136 degrees. Millimetres count as on 35 mm film, where a phone has about 26. For a"
                    + " fisheye, name a calibration or leave --lenses off.");
        }
        return focal;
    }
}
