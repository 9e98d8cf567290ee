/**
 * Printed calibration boards: how one is named, found in a picture, and drawn for printing.
 *
 * <p>The way in is {@link trigs.board.Board}, then {@link trigs.board.GridDetector} and
 * {@link trigs.board.BoardReader}. It may use the other base packages, and BoofCV.
 */
package trigs.board;
