# TEMPORARY
from app.formats.importers.report import OversizedFile as OversizedFile
from app.formats.importers.report import UnreadableFile as UnreadableFile
from app.formats.importers.report import quoted as quoted
