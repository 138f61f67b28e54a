import { turned, unturned } from '#app/imaging/turning';
import type { Camera } from '#app/view/transform';
import type { View } from '#app/view/view';
import { wallPoint } from '../../../viewer/links';

type Framed = Pick<View, 'camera' | 'rotation' | 'flip'>;

/** The camera that a view takes from the leader's. Hung mammograms move as mirror images about the chest wall. */
export function cameraAfter(leader: Framed, follower: Framed): Camera {
  const [{ camera }, { edge, centre }] = [leader, follower.camera];
  if (!camera.edge) return camera;
  if (!edge) return { ...camera, edge, centre };
  const [start, end] = [wallPoint(leader, camera.edge), wallPoint(follower, edge)];
  const [x, y] = turned([camera.centre[0] - start[0], camera.centre[1] - start[1]], leader);
  const [dx, dy] = unturned([edge === camera.edge ? x : -x, y], follower);
  return { ...camera, edge, centre: [end[0] + dx, end[1] + dy] };
}
