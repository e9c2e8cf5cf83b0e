"""An independent reproduction of IPOG-MVMO (Processes 2023, 11, 465)."""
