package trigs.capture.formats;

import trigs.api.Internal;
import trigs.capture.ReaderOptions;
import trigs.capture.files.CaptureFolder;
import trigs.capture.files.PictureFinder;
import trigs.io.Reporter;

/** What every layout's reader is given beside its calibration. */
@Internal
public record ReaderContext(CaptureFolder folder, PictureFinder pictures, ReaderOptions options, Reporter reporter) {
    public ReaderContext with(ReaderOptions newOptions, Reporter newReporter) {
        return new ReaderContext(folder, pictures, newOptions, newReporter);
    }
}
