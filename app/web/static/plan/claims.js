// What can be said of a plan, each as {label, figure, note}. Rounding never favours the plan.

import { duration, moment, percent } from "../words.js";

const INSTANT_S = 1e-6;

export function finishClaim({ result, clock, fields, isReplan }) {
  const { makespan_s: endS, unassigned } = result;
  if (unassigned.length === fields.length) {
    return { label: "Nothing is planned", figure: "No field can be cut", note: "The reasons are below." };
  }
  const label = unassigned.length ? "The planned fields are done" : "The harvest is done";
  if (!clock) {
    const note = `That is when the last harvester is back${isReplan ? ", from the first plan's start" : ""}.`;
    return { label: `${label} in`, figure: duration(endS), note };
  }
  const figure = `${clock.longDay(endS)}, ${clock.time(endS)}`;
  return { label, figure, note: `That is when the last harvester is back. All times are in ${clock.zone}.` };
}

export function boundClaim(plan) {
  const { objective, gap, lower_bound_s: boundS, makespan_s: endS, total_time_s: totalS } = plan.result;
  if (gap === null || boundS === null) return null;
  const isFinish = objective === "makespan";
  if (gap === 0) {
    const note = `No plan for these fields ${isFinish ? "finishes sooner" : "takes less machine time"}.`;
    return { label: "Could it be better?", figure: "Proven best", note };
  }
  const share = plan.isReplan && isFinish ? "" : ` (${percent(gap, "up")})`;
  if (!isFinish) {
    return {
      label: "No plan could save more than",
      figure: duration(Math.max(totalS - boundS, INSTANT_S), "up"),
      note: `of this plan's ${duration(totalS)} of driving and cutting${share}. That is proven.`,
    };
  }
  const soonerS = Math.max(plan.workingTime.workedS(boundS, endS), INSTANT_S);
  const measure = hasBreaks(plan) ? `In working time${share}. ` : share && `That is ${percent(gap, "up")}. `;
  const earliest = plan.clock
    ? `before ${moment(plan.clock, boundS - 30)}`
    : `in under ${duration(boundS, "down")}`;
  return {
    label: "No plan could be more than",
    figure: `${duration(soonerS, "up")} sooner`,
    note: `${measure}It is proven that none ends ${earliest}.`,
  };
}

export function savingClaim(plan) {
  const { objective, baseline, makespan_s: endS, total_time_s: totalS } = plan.result;
  if (!baseline) return null;
  const label = "Against sending each machine to the nearest field";
  const isFinish = objective === "makespan";
  const [oursS, theirsS] = [isFinish ? endS : totalS, baseline.objective_s];
  const [lessS, moreS] = [Math.min(oursS, theirsS), Math.max(oursS, theirsS)];
  const apartS = isFinish ? plan.workingTime.workedS(lessS, moreS) : moreS - lessS;
  if (apartS < 1) {
    return { label, figure: "No saving", note: `That rule ${isFinish ? "ends as soon" : "takes as long"}.` };
  }
  const saves = oursS < theirsS;
  const rounding = saves ? "down" : "up";
  const words = isFinish ? ["later", "sooner"] : ["more", "less"];
  // A replan's shares count its past too, and so say little.
  const share = !(plan.isReplan && isFinish) && percent(Math.abs(baseline.saving), rounding);
  const measure = isFinish ? (hasBreaks(plan) ? "working time" : "time") : "machine time";
  const theirs = isFinish && plan.clock ? `end on ${moment(plan.clock, theirsS)}` : `take ${duration(theirsS)}`;
  const size = share ? `${share} ${saves ? "less" : "more"} ${measure}. ` : hasBreaks(plan) && "In working time. ";
  return {
    label,
    figure: `${duration(apartS, rounding)} ${words[Number(saves)]}`,
    note: `${size || ""}That rule would ${theirs}.${saves ? "" : otherAims(plan)}`,
  };
}

function hasBreaks({ workingTime }) {
  return workingTime.nights.length + workingTime.pauses.length > 0;
}

function otherAims({ fields, isReplan, request }) {
  if (fields.some((field) => field.dueS !== null)) return " This plan puts due times first.";
  if (isReplan) return " This plan also avoids moving fields.";
  return request.options?.use_all_harvesters ? " This plan must use all harvesters." : "";
}
