// What can be said of a plan, each as {label, figure, note}. Rounding never favours the plan.

import { count, duration, moment, number, percent } from "../words.js";

const INSTANT_S = 1e-6;

export function finishClaim({ result, clock, fields, isReplan }) {
  const { makespan_s: endS, unassigned } = result;
  if (fields.every((field) => field.leftOut)) {
    return { label: "Nothing is planned", figure: "No field can be cut", note: "The reasons are below." };
  }
  const label = unassigned.length ? "The planned fields are done" : "The harvest is done";
  if (!clock) {
    const note = `The last harvester is back then${isReplan ? ", counted from the first plan's start" : ""}.`;
    return { label: `${label} in`, figure: duration(endS), note };
  }
  const figure = `${clock.longDay(endS)}, ${clock.time(endS)}`;
  return { label, figure, note: `The last harvester is back then. All times are in ${clock.zone}.` };
}

/** How near the plan is proven to be to the most that can be saved, when not all fits. */
export function shortfallClaim({ result: { shortfall }, request, fields }) {
  if (!shortfall?.lower_bound) return null;
  const isArea = (request.options?.when_short ?? "most_fields") !== "most_fields";
  const isWeighted = fields.some((field) => field.priority !== 1);
  const measure = `${isArea ? "hectares" : "fields"}${isWeighted ? ", weighted by priority" : ""}`;
  if (shortfall.gap === 0) {
    const note = `No plan leaves less standing, counted in ${measure}.`;
    return { label: "Not all fits", figure: "This is the most that can be saved", note };
  }
  const more = Number((shortfall.left_out - shortfall.lower_bound).toPrecision(9));
  const amount = isArea ? `${number(Math.ceil(more * 10) / 10, 1)} ha` : count(Math.ceil(more), "field");
  return {
    label: "No plan could save more than",
    figure: isWeighted ? percent(shortfall.gap, "up") : amount,
    note: `of what this plan leaves standing${isWeighted ? `, counted in ${measure}` : ""}.`,
  };
}

export function boundClaim(plan) {
  const { objective, gap, lower_bound_s: boundS, makespan_s: endS, total_time_s: totalS } = plan.result;
  if (gap === null || boundS === null) return null;
  const isFinish = objective === "makespan";
  if (gap === 0) {
    const note = `No plan for these fields ${isFinish ? "finishes sooner" : "takes less machine time"}.`;
    return { label: "Could it be better?", figure: "Proven best", note };
  }
  const measure = measureOf(plan, percent(gap, "up"));
  if (!isFinish) {
    return {
      label: "No plan could save more than",
      figure: duration(Math.max(totalS - boundS, INSTANT_S), "up"),
      note: `of this plan's ${duration(totalS)} of driving and cutting.${measure}`,
    };
  }
  const soonerS = Math.max(plan.workingTime.workedS(boundS, endS), INSTANT_S);
  const earliest = plan.clock
    ? `before ${moment(plan.clock, boundS - 30)}`
    : `in under ${duration(boundS, "down")}`;
  return {
    label: "No plan could be more than",
    figure: `${duration(soonerS, "up")} sooner`,
    note: `It is proven that none ends ${earliest}.${measure}`,
  };
}

export function savingClaim(plan) {
  const { objective, baseline, makespan_s: endS, total_time_s: totalS } = plan.result;
  if (!baseline) return null;
  const isFinish = objective === "makespan";
  const [oursS, theirsS] = [isFinish ? endS : totalS, baseline.objective_s];
  const [lessS, moreS] = [Math.min(oursS, theirsS), Math.max(oursS, theirsS)];
  const apartS = isFinish ? plan.workingTime.workedS(lessS, moreS) : moreS - lessS;
  const label = isFinish ? "This plan ends" : "This plan takes";
  const rule = "than sending each machine to the nearest field";
  if (apartS < 1) return { label, figure: isFinish ? "no sooner" : "no less machine time", note: `${rule}.` };

  const saves = oursS < theirsS;
  const rounding = saves ? "down" : "up";
  const [worse, better] = isFinish ? ["later", "sooner"] : ["more", "less"];
  const theirs =
    isFinish && plan.clock ? `ends ${moment(plan.clock, theirsS)}` : `takes ${duration(theirsS)}`;
  const measure = measureOf(plan, percent(Math.abs(baseline.saving), rounding));
  return {
    label,
    figure: `${duration(apartS, rounding)} ${saves ? better : worse}`,
    note: `${rule}, which ${theirs}.${measure}${saves ? "" : otherAims(plan)}`,
  };
}

/** What a difference is counted in. A replan's makespan includes its past, so a share of it would mislead. */
function measureOf(plan, share) {
  if (plan.result.objective !== "makespan") return ` The difference is ${share} of machine time.`;
  if (plan.isReplan) return hasBreaks(plan) ? " The difference is in working time." : "";
  return ` The difference is ${share}${hasBreaks(plan) ? ", in working time" : ""}.`;
}

function hasBreaks({ workingTime }) {
  return workingTime.nights.length + workingTime.pauses.length > 0;
}

function otherAims({ fields, isReplan, request }) {
  if (fields.some((field) => field.dueS !== null)) return " This plan puts due times first.";
  if (isReplan) return " This plan also avoids moving fields.";
  return request.options?.use_all_harvesters ? " This plan must use all harvesters." : "";
}
