"""The words and numbers around the plots, such as the title, the legend and the scoreboard."""
