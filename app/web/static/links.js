/** The page's own address of a schedule, or of a screen below it such as "/replan". */
export function scheduleLink(id, rest = "") {
  return `#/schedules/${encodeURIComponent(id)}${rest}`;
}
