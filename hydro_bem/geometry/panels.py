"""The old place of the panels."""

from hydro_bem.sections.panels import packed as packed
from hydro_bem.sections.panels import panel_nodes as panel_nodes
