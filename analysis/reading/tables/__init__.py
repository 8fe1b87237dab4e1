"""The one way in which every text table is read: find the header, make a plan, carry it out."""
