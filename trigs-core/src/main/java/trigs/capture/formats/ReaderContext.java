package trigs.capture.formats;

import trigs.capture.Reading;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.PictureFinder;
import trigs.io.Reporter;

/** What every layout's reader is given beside its calibration. */
public record ReaderContext(CaptureFolder folder, PictureFinder pictures, Reading reading, Reporter reporter) {
    public ReaderContext with(Reading newReading, Reporter newReporter) {
        return new ReaderContext(folder, pictures, newReading, newReporter);
    }
}
