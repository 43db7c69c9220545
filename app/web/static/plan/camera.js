// Which part of the sheet the map shows.

const MARGIN_PX = 32;
const MAX_SCALE = 20;
const LEAST_SPAN_M = 200;

export class Camera {
  /** The sheet's point in the middle of the view. */
  x = 0;
  y = 0;
  /** Pixels per metre of the sheet. */
  scale = 1;
  width = 0;
  height = 0;

  /** `limits` is the box around everything. Some of it always stays in view. */
  constructor(limits, onchange) {
    this.limits = limits;
    this.onchange = onchange;
  }

  toScreen([x, y]) {
    return [(x - this.x) * this.scale + this.width / 2, (y - this.y) * this.scale + this.height / 2];
  }

  toSheet([x, y]) {
    return [(x - this.width / 2) / this.scale + this.x, (y - this.height / 2) / this.scale + this.y];
  }

  /** Whether a point of the screen is in view, or less than `margin` beyond its edge. */
  holds([x, y], margin = 0) {
    return x >= -margin && y >= -margin && x <= this.width + margin && y <= this.height + margin;
  }

  scaleFor([left, top, right, bottom]) {
    const fitting = (pixels, metres) => Math.max(pixels - 2 * MARGIN_PX, 1) / metres;
    const scale = Math.min(fitting(this.width, right - left), fitting(this.height, bottom - top));
    return Math.min(scale, fitting(this.height, right - left + bottom - top ? 20 : LEAST_SPAN_M));
  }

  fit(box) {
    this.moveTo([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2], this.scaleFor(box));
  }

  pan(rightPx, downPx) {
    this.moveTo([this.x - rightPx / this.scale, this.y - downPx / this.scale]);
  }

  /** What is at the screen's point `around` stays there. */
  zoom(factor, around = [this.width / 2, this.height / 2]) {
    const [x, y] = this.toSheet(around);
    const scale = Math.min(Math.max(this.scale * factor, this.scaleFor(this.limits) / 8), MAX_SCALE);
    const shrink = this.scale / scale;
    this.moveTo([x + (this.x - x) * shrink, y + (this.y - y) * shrink], scale);
  }

  moveTo([x, y], scale = this.scale) {
    const [left, top, right, bottom] = this.limits;
    const [slackX, slackY] = [this.width, this.height].map((pixels) => (0.45 * pixels) / scale);
    this.x = Math.min(Math.max(x, left - slackX), right + slackX);
    this.y = Math.min(Math.max(y, top - slackY), bottom + slackY);
    this.scale = scale;
    this.onchange();
  }
}
