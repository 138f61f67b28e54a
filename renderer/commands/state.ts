import { useMarkupStore } from '../markup/store';
import { useNavigation } from '../navigation';
import { useViewer } from '../viewer/store';

/** Calls `listener` whenever a command may have become enabled or active. */
export function onCommandState(listener: () => void): () => void {
  const stops = [
    useNavigation.subscribe(listener),
    useViewer.subscribe(listener),
    useMarkupStore.subscribe(listener),
  ];
  return () => stops.forEach((stop) => stop());
}
