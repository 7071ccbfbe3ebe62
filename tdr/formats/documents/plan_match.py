from tdr.formats.documents.plan_file import check_match, fingerprint_of

__all__ = ["check_match", "fingerprint_of"]
