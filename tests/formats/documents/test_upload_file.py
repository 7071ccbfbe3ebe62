"""An upload's encoding, as the database keeps it."""

import base64

from tdr.formats.documents.upload_file import upload_document, upload_of
from tdr.formats.tables.upload import Upload
from tdr.storage.database import Database
from tdr.workspace.store import Store
from tests.formats.tables.test_encodings import MISREAD, VILLAGES, ids, table


def test_the_chosen_encoding_survives_a_restart(tmp_path):
    store = Store(Database(tmp_path))
    visit = store.begin("local")
    work = visit.workspace
    work.open_file("a.csv", MISREAD)
    work.revise(work.source.in_encoding("gb18030"))
    store.save(everything=True)
    review = Store(store.database).find("local", visit.token).workspace.review
    assert (review.answers.encoding, ids(review.reading())) == ("gb18030", ["学校"])


def test_an_upload_that_was_stored_without_an_encoding_opens():
    document = upload_document(Upload.of("a.csv", table(VILLAGES, "gbk"), 480))
    answers = {name: answer for name, answer in document["answers"].items() if name != "encoding"}
    stored = document | {"answers": answers, "data": base64.b64encode(document["data"]).decode()}
    assert ids(upload_of(stored).reading()) == VILLAGES
