import { useCad } from '../cad/store';
import { useFilm } from '../film/store';
import { useMarkupStore } from '../markup/store';
import { useNavigation } from '../navigation';
import { useViewer } from '../viewer/store';
import { useChangedKeys } from './keys';

/** Calls `listener` whenever a command may have become enabled or active, or changed its keys. */
export function onCommandState(listener: () => void): () => void {
  const stops = [
    useNavigation.subscribe(listener),
    useViewer.subscribe(listener),
    useMarkupStore.subscribe(listener),
    useFilm.subscribe(listener),
    useCad.subscribe(listener),
    useChangedKeys.subscribe(listener),
  ];
  return () => stops.forEach((stop) => stop());
}
