/**
 * Seeds the subject from its outlines, where cameras are too far apart for stereo. Start at {@link
 * trigs.init.hull.HullSurfaces}.
 */
@NullMarked
package trigs.init.hull;

import org.jspecify.annotations.NullMarked;
