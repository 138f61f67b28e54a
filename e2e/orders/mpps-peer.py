"""MPPS by pynetdicom, on loopback. `ris` takes messages and prints each as JSON; `modality PORT` sends a step."""
import json
import sys

from pydicom import Dataset
from pynetdicom import AE, evt
from pynetdicom.sop_class import ModalityPerformedProcedureStep as MPPS


def say(value):
    print(json.dumps(value), flush=True)


def plain(data_set):
    return {
        element.keyword: [plain(item) for item in element.value] if element.VR == 'SQ' else str(element.value or '')
        for element in data_set
    }


def data_set(values):
    made = Dataset()
    for keyword, value in values.items():
        setattr(made, keyword, [data_set(item) for item in value] if isinstance(value, list) else value)
    return made


def ris():
    def create(event):
        say({'uid': event.request.AffectedSOPInstanceUID, **plain(event.attribute_list)})
        return 0, event.attribute_list

    def change(event):
        say({'uid': event.request.RequestedSOPInstanceUID, **plain(event.modification_list)})
        return 0, event.modification_list

    entity = AE('RIS')
    entity.add_supported_context(MPPS)
    handlers = [(evt.EVT_N_CREATE, create), (evt.EVT_N_SET, change)]
    server = entity.start_server(('127.0.0.1', 0), block=False, evt_handlers=handlers)
    say({'port': server.server_address[1]})
    sys.stdin.read()
    server.shutdown()


def modality(port, messages):
    entity = AE('CT1')
    entity.add_requested_context(MPPS)
    association = entity.associate('127.0.0.1', int(port), ae_title='VIEWBOX')
    send = {'create': association.send_n_create, 'set': association.send_n_set}
    say([send[operation](data_set(values), MPPS, uid)[0].Status for operation, uid, values in json.loads(messages)])
    association.release()


{'ris': ris, 'modality': modality}[sys.argv[1]](*sys.argv[2:])
