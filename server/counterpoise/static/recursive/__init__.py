"""The recursive method of Deepak and Ananthasuresh (2012), DOI 10.1115/1.4006521."""
