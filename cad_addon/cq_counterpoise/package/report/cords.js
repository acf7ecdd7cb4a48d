// Cords on their true tangents and arcs, and coils at their true lengths.
// All is in the frame of the body that carries the coil. The cord goes counter-clockwise about the
// axis, or clockwise round a wheel whose radius is negative.

/** The runs between a balancer's stops and the wraps round its wheels, with the tension. */
function traceRoute(balancer, bodies) {
  const { stops, coil } = balancer;
  const toCarrier = inverse(bodies[stops.at(-1).body]);
  const centres = stops.map((stop) => carry(toCarrier, carry(bodies[stop.body], stop.point)));
  let axis = balancer.axis;
  stops.forEach((stop, i) => {
    if (!stop.swivels) return;
    const onward = subtract(centres[i + 1], centres[i]);
    axis = unit(cross(subtract(centres[i], centres[i - 1]), onward));
    centres[i] = add(centres[i], cross(axis, unit(onward)), stop.radius);
  });
  const runs = stops.slice(1).map((next, i) => {
    const step = subtract(centres[i + 1], centres[i]);
    const flat = add(step, axis, -dot(step, axis));
    const sine = Math.max(-1, Math.min(1, (next.radius - stops[i].radius) / norm(flat)));
    const heading = unit(add(scaled(flat, Math.sqrt(1 - sine ** 2)), cross(axis, flat), -sine));
    const outward = cross(heading, axis);
    const start = add(centres[i], outward, stops[i].radius);
    const end = add(centres[i + 1], outward, next.radius);
    return { start, end, heading, way: unit(subtract(end, start)) };
  });
  const wraps = runs.slice(1).map(({ heading }, i) => {
    const before = runs[i].heading;
    const turn = dot(cross(before, heading), axis) * Math.sign(stops[i + 1].radius);
    const angle = Math.atan2(turn, dot(before, heading));
    return angle < 0 ? angle + 2 * Math.PI : angle;
  });
  const length =
    runs.reduce((sum, run) => sum + norm(subtract(run.end, run.start)), 0) +
    wraps.reduce((sum, wrap, i) => sum + wrap * Math.abs(stops[i + 1].radius), 0);
  const tension = balancer.rate * (length - balancer.restLength);
  const coilLength = coil.slackLength + tension / coil.rate;
  const { end, way } = runs.at(-1);
  const hook = add(end, way, -coilLength - (balancer.cord ? 0 : balancer.cordLength / 2));
  return { centres, axis, runs, wraps, length, tension, coilLength, hook };
}

/** The move to a frame at an origin, with its X along x and its Z as near to z as that allows. */
function frameAt(origin, x, z) {
  const y = unit(cross(z, x));
  return { turn: transposed([x, y, cross(x, y)]), shift: origin };
}

/** By name, frames that are fixed in the rigid parts which follow the cord. */
function riders(balancer, trace) {
  const [first, last] = [trace.runs[0], trace.runs.at(-1)];
  const { coilEye, startEye } = balancer.cord ?? {};
  const frames = balancer.swivelling.map((name) => [name, frameAt(last.end, last.way, trace.axis)]);
  if (coilEye) frames.push([coilEye.part, frameAt(trace.hook, last.way, balancer.upright)]);
  if (startEye) frames.push([startEye.part, frameAt(first.start, first.way, startEye.axis)]);
  return new Map(frames);
}

const steps = (count) => Array.from({ length: count + 1 }, (_, i) => i / count);

function cordPoints({ cord, stops }, { runs, wraps, centres, axis, hook }) {
  const points = [add(runs[0].start, runs[0].way, cord.lead + (cord.startEye?.reach ?? 0))];
  wraps.forEach((wrap, i) => {
    const angle = wrap * Math.sign(stops[i + 1].radius);
    const wind = (share) => carry(about(centres[i + 1], axis, share * angle), runs[i].end);
    points.push(...steps(16).map(wind));
  });
  return [...points, add(hook, runs.at(-1).way, -(cord.coilEye?.reach ?? 0))];
}

/** The wire's centre line: a loop, the body, and the other loop. */
function coilPoints({ coil, upright }, { runs, hook, coilLength }) {
  const { radius, wire } = coil;
  const turns = Math.round(2 * coil.turns) / 2;
  const [centre, lead] = [radius - wire / 2, 2 * radius - wire / 2];
  const body = steps(Math.round(12 * turns)).map((share) => {
    const angle = 2 * Math.PI * turns * share;
    const along = lead + share * (coilLength - 2 * lead);
    return [along, radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  const loop = steps(14).map((share) => {
    const angle = 1.25 * Math.PI * share;
    return [centre - radius * Math.sin(angle), radius * Math.cos(angle), 0];
  });
  const side = Math.sign(body.at(-1)[1]);
  const farLoop = loop.map(([x, y]) => [coilLength - x, side * y, 0]);
  const frame = frameAt(hook, runs.at(-1).way, upright);
  return [...loop.reverse(), ...body, ...farLoop].map((point) => carry(frame, point));
}

/** A mesh of round wire along points. */
function tube(points, diameter) {
  const SIDES = 5;
  const vertices = new Float32Array(3 * SIDES * points.length);
  const faces = new Uint32Array(6 * SIDES * (points.length - 1));
  let side = [0.48, 0.6, 0.64];
  points.forEach((point, i) => {
    const [back, ahead] = [points[i - 1] ?? point, points[i + 1] ?? point];
    const way = unit(add(unit(subtract(point, back)), unit(subtract(ahead, point))));
    side = unit(add(side, way, -dot(side, way)));
    const other = cross(way, side);
    for (let k = 0; k < SIDES; k++) {
      const angle = (2 * Math.PI * k) / SIDES;
      const [here, next] = [SIDES * i + k, SIDES * i + ((k + 1) % SIDES)];
      const [a, b] = [(Math.cos(angle) * diameter) / 2, (Math.sin(angle) * diameter) / 2];
      for (let j = 0; j < 3; j++) vertices[3 * here + j] = point[j] + a * side[j] + b * other[j];
      const behind = here - SIDES;
      if (i) faces.set([behind, next - SIDES, next, behind, next, here], 6 * behind);
    }
  });
  return { vertices, faces };
}

/** The scene's parts at a pose, each with its mesh and its move, and each balancer's trace. */
function poseScene(scene, values) {
  const bodies = placeBodies(scene.linkage, values);
  const parts = scene.parts.map((part) => ({ ...part, move: bodies[part.body] }));
  const change = (name, ...fields) => Object.assign(parts.find((p) => p.name === name), ...fields);
  const traces = scene.balancers.map((balancer) => {
    const { coil, cord, stops } = balancer;
    const trace = traceRoute(balancer, bodies);
    const move = bodies[stops.at(-1).body];
    const drawn = riders(balancer, traceRoute(balancer, bodies.map(() => STILL)));
    for (const [name, frame] of riders(balancer, trace)) {
      change(name, { move: after(move, after(frame, inverse(drawn.get(name)))) });
    }
    change(coil.part, tube(coilPoints(balancer, trace), coil.wire), { move });
    if (cord) change(cord.part, tube(cordPoints(balancer, trace), cord.diameter), { move });
    return trace;
  });
  return { parts, traces };
}
