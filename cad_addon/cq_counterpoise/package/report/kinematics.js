// Where the bodies are for given joint values, with the loops closed. Lengths are in mm.
// A move is {turn, shift}: the map x -> turn x + shift, with the matrix as three rows.

const add = (a, b, times = 1) => a.map((value, i) => value + times * b[i]);
const subtract = (a, b) => add(a, b, -1);
const scaled = (a, times) => a.map((value) => value * times);
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const norm = (a) => Math.hypot(...a);
const unit = (a) => scaled(a, 1 / (norm(a) || 1));
const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
const times = (matrix, a) => matrix.map((row) => dot(row, a));
const transposed = (matrix) => matrix[0].map((_, i) => matrix.map((row) => row[i]));

const STILL = { turn: [[1, 0, 0], [0, 1, 0], [0, 0, 1]], shift: [0, 0, 0] };
const carry = (move, point) => add(times(move.turn, point), move.shift);

function after(second, first) {
  const columns = transposed(first.turn);
  return { turn: second.turn.map((row) => times(columns, row)), shift: carry(second, first.shift) };
}

function inverse(move) {
  const turn = transposed(move.turn);
  return { turn, shift: scaled(times(turn, move.shift), -1) };
}

/** The turn by an angle about a unit axis through a point, by Rodrigues' formula. */
function about(point, axis, angle) {
  const turn = STILL.turn.map((row) => {
    const side = cross(row, axis);
    return add(add(row, side, Math.sin(angle)), cross(side, axis), 1 - Math.cos(angle));
  });
  return { turn, shift: subtract(point, times(turn, point)) };
}

function alongScrew({ slides, turn, slide }, amount) {
  if (slides) return { turn: STILL.turn, shift: scaled(slide, amount) };
  const move = about(cross(turn, slide), turn, amount);
  return { turn: move.turn, shift: add(move.shift, turn, dot(turn, slide) * amount) };
}

/** The move of a joint's child relative to its parent. A ball's values are its rotation vector. */
function across(linkage, edge, values) {
  const own = edge.freedoms.map((index) => values[index]);
  if (edge.ball) return about(edge.ball, unit(own), norm(own));
  return edge.freedoms.map((index, i) => alongScrew(linkage.freedoms[index], own[i])).reduce(
    (outer, inner) => after(outer, inner),
  );
}

/** Each body's move from the reference pose. */
function placeBodies(linkage, values) {
  const bodies = [STILL];
  for (const { body, carrier, sign, edge } of linkage.tree) {
    const step = across(linkage, edge, values);
    bodies[body] = after(bodies[carrier], sign > 0 ? step : inverse(step));
  }
  return bodies;
}

/** How far the couplings are from met and the loops from closed, without dimension. */
function gaps(linkage, values) {
  const bodies = placeBodies(linkage, values);
  const shares = values.map((value, i) => value / linkage.freedoms[i].scale);
  const rows = linkage.couplings.map((row) => dot(unit(row), shares));
  for (const edge of linkage.chords) {
    const reached = after(bodies[edge.parent], across(linkage, edge, values));
    const gap = after(reached, inverse(bodies[edge.child]));
    const [x, y, z] = gap.turn;
    const miss = subtract(carry(gap, linkage.centre), linkage.centre);
    rows.push(...scaled([z[1] - y[2], x[2] - z[0], y[0] - x[1]], 0.5));
    rows.push(...scaled(miss, 1 / linkage.length));
  }
  return rows;
}

/** The weights of the columns that come nearest to a goal, damped so that a fold does no harm. */
function leastSquares(columns, goal) {
  const rows = columns.map((a, i) => [
    ...columns.map((b, j) => dot(a, b) + (i === j ? 1e-10 : 0)),
    dot(a, goal),
  ]);
  for (let i = 0; i < rows.length; i++) {
    rows[i] = scaled(rows[i], 1 / rows[i][i]);
    for (let j = 0; j < rows.length; j++) if (j !== i) rows[j] = add(rows[j], rows[i], -rows[j][i]);
  }
  return rows.map((row) => row.at(-1));
}

/** Newton's method on the followers; null if the loops do not close. */
function closeLoops(linkage, guess, followers) {
  const NUDGE = 1e-7;
  const values = [...guess];
  for (let round = 0; round < 12; round++) {
    const gap = gaps(linkage, values);
    if (norm(gap) < 1e-10) break;
    const slopes = followers.map((index) => {
      const nudged = [...values];
      nudged[index] += NUDGE * linkage.freedoms[index].scale;
      return scaled(subtract(gaps(linkage, nudged), gap), 1 / NUDGE);
    });
    const step = leastSquares(slopes, gap);
    followers.forEach((index, i) => (values[index] -= step[i] * linkage.freedoms[index].scale));
    if (norm(step) < 1e-9) break;
  }
  return norm(gaps(linkage, values)) < 1e-6 ? values : null;
}

/**
 * All joint values with the drivers at their goals, or null if the linkage locks on the way.
 * It walks from the reference pose, each step going on as the last one went, so that it keeps to
 * the branch that was drawn and passes straight through a pose that lies flat.
 */
function drive(linkage, goals) {
  const drivers = linkage.drivers.map((driver) => driver.freedom);
  const followers = linkage.freedoms.map((_, i) => i).filter((i) => !drivers.includes(i));
  const size = (change) => norm(change.map((value, i) => value / linkage.freedoms[i].scale));
  let values = linkage.freedoms.map(() => 0);
  let speed = linkage.freedoms.map((_, i) => goals[drivers.indexOf(i)] ?? 0);
  if (!linkage.chords.length) return closeLoops(linkage, speed, followers);
  for (let left = 1, stride = 0.01; left > 0 && size(speed) > 0; ) {
    const share = Math.min(left, stride / size(speed));
    const guess = add(values, speed, share);
    const closed = closeLoops(linkage, guess, followers);
    if (closed && size(subtract(closed, guess)) < 0.02 + 0.1 * stride) {
      if (share < left) speed = scaled(subtract(closed, values), 1 / share);
      [values, left, stride] = [closed, left - share, Math.min(2 * stride, 0.1)];
    } else if ((stride /= 4) < 1e-4) {
      return null;
    }
  }
  return values;
}
