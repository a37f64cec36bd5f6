// The paper's measures of given lengths, in bits. They follow analysis/distribution.py.

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** ln Σ e^log. */
function logSum(logs) {
  const peak = Math.max(...logs);
  if (!Number.isFinite(peak)) return peak;
  return peak + Math.log(sum(logs.map((log) => Math.exp(log - peak))));
}

/** ln of the distribution that is proportional to p^power. data.logs has ln(p / largest p). */
function tilted(power) {
  const logs = data.logs.map((log) => (log === 0 ? 0 : log * power));
  const total = logSum(logs);
  return logs.map((log) => log - total);
}

const logP = tilted(1);
const probabilities = logP.map(Math.exp);

/** (1/d) lg Σ p 2^(d · value), which is the mean at d = 0 and the largest at d = ∞. */
function mean(values, d = 0) {
  if (d === Infinity) return Math.max(...values);
  if (d <= 0 && values.includes(-Infinity)) return -Infinity;
  if (d === 0) return sum(values.map((value, i) => probabilities[i] * value));
  const rate = d * Math.LN2;
  return logSum(values.map((value, i) => logP[i] + rate * value)) / rate;
}

/** R, the d-average of each length's excess over the ideal one for b. */
function redundancy(lengths, b, d) {
  const excesses = tilted(1 / (1 + b)).map((log, i) => lengths[i] + log / Math.LN2);
  return mean(excesses, d);
}

function variance(lengths) {
  const centre = mean(lengths);
  return mean(lengths.map((length) => (length - centre) ** 2));
}

const entropy = mean(logP.map((log) => -log / Math.LN2));

const MEAN_LENGTH = { name: "Mean length", of: mean };
const VARIANCE = { name: "Variance (bits²)", of: variance };
const LONGEST = { name: "Longest codeword", of: (lengths) => mean(lengths, Infinity), places: 0 };
const PEAK = { name: "Largest redundancy", of: (lengths) => redundancy(lengths, 0, Infinity) };

/** What the objective minimises, in the terms of the report of `prefixcode build`. */
function goalAt(b, d) {
  const of = (lengths) => redundancy(lengths, b, d);
  if (d === 0) return MEAN_LENGTH;
  if (b === Infinity && d === Infinity) return LONGEST;
  if (b === Infinity) return { name: "Exponential mean length", of: (lengths) => mean(lengths, d) };
  if (d === Infinity) return b === 0 ? PEAK : { name: "Largest b-redundancy", of };
  return { name: b === 0 ? "Exponential mean redundancy" : "d-average b-redundancy", of };
}
